# A stand-alone folder, for computers without Python: pyinstaller resources/standalone.spec
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_dynamic_libs

root = Path(SPECPATH).parent
package = root / "hangar_planner"
shipped = {
    "docs": "docs",
    "sample_data": "sample_data",
    "resources/icon.svg": "resources",
    "resources/icons": "resources/icons",
}

analysis = Analysis(
    [str(package / "__main__.py")],
    pathex=[str(root)],
    # The public API and the child processes load their modules by name.
    hiddenimports=[
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__") for path in package.rglob("*.py")
    ],
    binaries=collect_dynamic_libs("ortools") if find_spec("ortools") else [],
    datas=[(str(root / source), f"hangar_planner/{target}") for source, target in shipped.items()],
    excludes=["tkinter", "matplotlib", "pytest", "mypy"],
    # The compiled solver's folder is named after its source files, so they must be there.
    module_collection_mode={"hangar_planner": "py"},
)
archive = PYZ(analysis.pure)
icon = str(root / "resources" / "icon.ico") if sys.platform == "win32" else None
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("hangar-planner", True), ("hangar-planner-window", False))
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="Hangar Planner")
