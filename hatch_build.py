"""Compiles the scalar step and the sweep when the package is built. If that fails, they run as Python."""

import runpy
import shutil
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from Cython.Build import cythonize
from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext

PACKAGE = "unsicher.measurement.records"
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")


class _ExactArithmetic(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            # A fused a*b + c would round otherwise than Python does.
            extension.extra_compile_args += ["-ffp-contract=off", "-O2", "-g0"]
        super().build_extension(extension)


def compile_modules(sources: list[Path], scratch: Path) -> list[Path]:
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        raise RuntimeError("the compiled code needs the global interpreter lock")
    extensions = cythonize(
        [Extension(f"{PACKAGE}.{source.stem}", [str(source)]) for source in sources],
        build_dir=str(scratch),
        compiler_directives={"language_level": 3, "auto_pickle": False},
        quiet=True,
    )
    command = _ExactArithmetic(Distribution({"ext_modules": extensions}))
    command.build_lib, command.build_temp = str(scratch / "lib"), str(scratch / "objects")
    command.ensure_finalized()
    command.run()
    return [Path(path) for path in command.get_outputs()]


class Compilation(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        records = Path(self.root, *PACKAGE.split("."))
        binaries = runpy.run_path(str(records / "binaries.py"))
        target = Path(binaries["folder_for_sources"]())
        self._scratch = Path(tempfile.mkdtemp())
        if version == "editable":
            for earlier in Path(binaries["ALL_BINARIES"]).glob(f"*/*{SUFFIX}"):
                earlier.unlink()
        try:
            built = compile_modules([records / f"{module}.py" for module in binaries["MODULES"]], self._scratch)
        except Exception as error:  # compilers fail in many ways
            self.app.display_warning(f"unsicher will run uncompiled, and so more slowly on scalars: {error}")
            return
        if version == "editable":
            target.mkdir(parents=True, exist_ok=True)
            for path in built:
                shutil.copy(path, target)
        else:
            folder = target.relative_to(self.root)
            build_data["force_include"].update({str(path): (folder / path.name).as_posix() for path in built})
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)
