"""Everything that pages import, under this one module's import lock.

Viewers who arrive together would otherwise import pandas and SciPy from several threads at once.
"""

import gc
import importlib
import pkgutil

from bridgelife.dashboard import _sections

# Libraries are never garbage, so the collector is kept from walking them, now and later.
gc.disable()
try:
    for _module in pkgutil.walk_packages(_sections.__path__, f"{_sections.__name__}."):
        importlib.import_module(_module.name)
    gc.freeze()
finally:
    gc.enable()
