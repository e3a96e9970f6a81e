"""Lets pip build the Python package, and the program inside it, with CMake."""

import importlib
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if shutil.which("cmake") is None:
            sys.exit("flowrel needs CMake, a compiler and some libraries; on Debian, ./setup.sh python installs them")
        folder = Path(self.build_temp).resolve()
        options = ["-DCMAKE_BUILD_TYPE=Release", "-DFLOWREL_PYTHON=ON", "-DFLOWREL_MPI=OFF",
                   "-DFLOWREL_BUILD_TESTS=OFF", f"-DPython_EXECUTABLE={sys.executable}"]
        if importlib.util.find_spec("pybind11") is not None:
            options.append(f"-Dpybind11_ROOT={Path(importlib.import_module('pybind11').get_include()).parent}")
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, *options], check=True)
        targets = ["--target", "flowrel_python", "flowrel"]
        subprocess.run(["cmake", "--build", folder, *targets, "--parallel", jobs], check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        for name in (module.name, "__init__.pyi"):
            shutil.copy(folder / "python" / "flowrel" / name, module.parent)
        (module.parent / "bin").mkdir(exist_ok=True)
        shutil.copy(folder / "flowrel", module.parent / "bin")


setup(
    version=re.findall(r"project\(flowrel VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    license="MIT",
    packages=["flowrel"],
    package_dir={"": "interpreter/python"},
    package_data={"flowrel": ["py.typed", "*.pyi"]},
    ext_modules=[Extension("flowrel._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
