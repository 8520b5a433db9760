"""Builds the Cython example: python setup.py build_ext --inplace"""

from Cython.Build import cythonize
from setuptools import Extension, setup

import gwcore

extension = Extension(
    "ellipse",
    ["ellipse.pyx"],
    include_dirs=[gwcore.get_include()],
    libraries=["gwcore"],
    library_dirs=[gwcore.get_library_dir()],
    runtime_library_dirs=[gwcore.get_library_dir()],
)
setup(name="ellipse", ext_modules=cythonize(extension, language_level=3))
