"""What goes into the standalone program, and what is left out."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

CHART_BACK_ENDS = ["Agg", "PDF", "SVG"]
EXCLUDED_MODULES = [
    *(
        "openpyxl",
        "xlrd",
        "pyarrow",
        "jinja2",
        "pandas.tests",
    ),  # pandas would bring them if they are installed
    "readline",  # GPL
    "tzdata",  # hundreds of small files, and no result has a time zone
    # The program never goes online. Without OpenSSL, hashlib uses Python's own hashes.
    *("ssl", "_ssl", "_hashlib", "PySide6.QtNetwork"),
    *("tkinter", "curses", "sqlite3", "pydoc", "pydoc_data", "doctest", "pdb", "xmlrpc"),
    *("setuptools", "pkg_resources", "distutils", "pytest", "_pytest", "hypothesis", "mypy"),
    *("rich", "pygments", "yaml", "psutil", "IPython", "scipy", "numpy.f2py", "numpy.testing"),
    *("PySide6.QtDBus", "PySide6.QtOpenGL", "lxml.objectify", "lxml.html", "lxml.isoschematron"),
    *("PIL._avif", "PIL._webp", "PIL._imagingcms", "PIL._imagingft", "PIL._imagingtk", "PIL.ImageQt"),
    *("matplotlib._qhull", "_pydecimal"),
]
DEVELOPERS_PAGES = ("architecture.md", "building.md", "speed.md")
"""Pages of docs/ that are no part of the manual."""

_QT_PLUGINS = re.compile(
    r"(lib)?(q(xcb|windows|cocoa|offscreen|xdgdesktopportal|ico|jpeg|\w+style)"
    r"|(compose|ibus)platforminputcontextplugin)\.(so|dll|dylib)"
)
_UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?translations/|opengl32sw\.dll$"
    r"|^(api-ms-win-[^/]*|ucrtbase|icu\w*)\.dll$"  # Windows has these; another's ICU would stop Qt loading
    r"|mpl-data/(sample_data|images|plot_directive|fonts/afm|fonts/pdfcorefonts)/"
    r"|mpl-data/fonts/ttf/DejaVu(Serif|SansMono-)"
    r"|reportlab/fonts/(?!Vera|bitstream)|default-docx-template/|\.pyi$|\.dist-info/(?!METADATA)"
)


def is_wanted_qt_plugin(path: str) -> bool:
    return bool(_QT_PLUGINS.fullmatch(Path(path).name))


def is_used(destination: str) -> bool:
    return not _UNUSED_FILES.search(destination.replace("\\", "/"))


def manual() -> list[Path]:
    """The pages and folders in docs/ that the program's Help needs."""
    return sorted(path for path in (ROOT / "docs").iterdir() if path.name not in DEVELOPERS_PAGES)


def own_modules() -> list[str]:
    """All of them: pages, commands and the features' parts are imported by name, which PyInstaller can't follow."""
    paths = (path.relative_to(ROOT).with_suffix("") for path in (ROOT / "qalygui").rglob("*.py"))
    names = (".".join(path.parts).removesuffix(".__init__") for path in paths)
    return sorted(name for name in names if name != "qalygui.__main__")
