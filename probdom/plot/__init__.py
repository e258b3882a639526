"""The dashboard's charts as Plotly figures, for a notebook or for ``write_html``.

The functions in ``__all__`` are public. The modules of this package are internal: they hold the chart style,
and the charts that several pages share. Each function is loaded on first use, so that a page that needs only
the style does not wait for the optimizers.
"""

import importlib
import typing

_MODULE_OF = {
    "cdfs": "pair_figures",
    "distributions": "pair_figures",
    "error_curves": "accuracy",
    "front": "runs",
    "indicators": "runs",
}

if typing.TYPE_CHECKING:
    from probdom.plot.accuracy import error_curves as error_curves
    from probdom.plot.pair_figures import cdfs as cdfs
    from probdom.plot.pair_figures import distributions as distributions
    from probdom.plot.runs import front as front
    from probdom.plot.runs import indicators as indicators
else:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'probdom.plot' has no attribute {name!r}")
        return getattr(importlib.import_module(f"probdom.plot.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__} - {"importlib", "typing"})
