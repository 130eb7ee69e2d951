"""Compiles LaTeX with a real pdfLaTeX, where there is one."""

import shutil
import subprocess

import pytest


def compile_latex(body, folder, packages=()):
    """The path of the PDF for a document body. Fails with TeX's log, and skips if TeX or a package is absent."""
    if not (shutil.which("pdflatex") and shutil.which("kpsewhich")):
        pytest.skip("pdflatex is not installed")
    for package in packages:
        if not _run(["kpsewhich", f"{package}.sty"], folder).stdout.strip():
            pytest.skip(f"the LaTeX package {package} is not installed")
    preamble = "".join(rf"\usepackage{{{package}}}" for package in packages)
    source = "\n".join([r"\documentclass{article}", preamble, r"\begin{document}", body, r"\end{document}"])
    (folder / "page.tex").write_text(source, encoding="utf-8")
    run = _run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "page.tex"], folder)
    assert run.returncode == 0, run.stdout[-2000:]
    log = (folder / "page.log").read_text(encoding="utf-8", errors="replace")
    assert "Missing character" not in log and "invalid in math mode" not in log, log[-2000:]
    return folder / "page.pdf"


def page_text(pdf):
    """What a PDF shows, without any white space."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    return "".join(_run(["pdftotext", "-raw", pdf.name, "-"], pdf.parent).stdout.split())


def _run(command, folder):
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", timeout=300)
