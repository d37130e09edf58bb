"""Everything that pages import, under this one module's import lock.

Viewers who arrive together would otherwise import pandas and SciPy from several threads at once.
"""

import importlib
import pkgutil

from bridgelife._core.loading_libraries import loading_libraries
from bridgelife.dashboard import _sections

with loading_libraries():
    for _module in pkgutil.walk_packages(_sections.__path__, f"{_sections.__name__}."):
        importlib.import_module(_module.name)
