"""Compiles the files that unsicher/binaries.py lists when the package is built. If that fails, they run as Python."""

import runpy
import shutil
import sysconfig
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from Cython.Build import cythonize
from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext

SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")


class _ExactArithmetic(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            # A fused a*b + c would round otherwise than Python does.
            extension.extra_compile_args += ["-ffp-contract=off", "-O2", "-g0"]
        super().build_extension(extension)


def compile_files(files: list[str], root: Path, scratch: Path) -> dict[Path, Path]:
    """The binaries, each with its place inside the package."""
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        raise RuntimeError("the compiled code needs the global interpreter lock")
    extensions = cythonize(
        [Extension(f"unsicher/{file}".replace("/", "."), [str(root / "unsicher" / f"{file}.py")]) for file in files],
        build_dir=str(scratch),
        # Annotations are hints, and would otherwise become checks. A file can ask for that in its first line.
        compiler_directives={"language_level": 3, "auto_pickle": False, "annotation_typing": False},
        quiet=True,
    )
    command = _ExactArithmetic(Distribution({"ext_modules": extensions}))
    command.build_lib, command.build_temp = str(scratch / "lib"), str(scratch / "objects")
    command.parallel = True
    command.ensure_finalized()
    command.run()
    return {path: path.relative_to(scratch / "lib" / "unsicher") for path in map(Path, command.get_outputs())}


class Compilation(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root, self._scratch = Path(self.root), Path(tempfile.mkdtemp())
        binaries = runpy.run_path(str(root / "unsicher" / "binaries.py"))
        files = [f"{folder}/{name}" for folder, names in binaries["COMPILED_FILES"].items() for name in names]
        target = Path(binaries["current_binaries"]())
        if version == "editable":
            for earlier in target.parent.rglob(f"*{SUFFIX}"):
                with suppress(PermissionError):  # Windows keeps a binary that is in use
                    earlier.unlink()
        try:
            built = compile_files(files, root, self._scratch)
        except Exception as error:  # compilers fail in many ways
            self.app.display_warning(f"unsicher will run uncompiled, with the same results: {error}")
            return
        for path, place in built.items():
            if version != "editable":
                build_data["force_include"][str(path)] = (target / place).relative_to(root).as_posix()
                build_data.update(pure_python=False, infer_tag=True)
            elif not (target / place).exists():
                (target / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, target / place)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)
