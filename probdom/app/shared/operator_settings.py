"""Controls for an operator's own settings, made from what the operator declares."""

from probdom.app.shared import controls
from probdom.app.shared.address import parse_number
from probdom.operators.base import Operator, Setting
from probdom.operators.registry import OPERATORS


def configured(name: str) -> Operator:
    """Draw a field for each setting of the named operator, and give the operator that results."""
    operator = OPERATORS[name]
    return operator.with_settings(
        **{setting.name: _field(operator, setting) for setting in operator.settings}
    )


def _field(operator: Operator, setting: Setting) -> float | None:
    key, default = setting.name, getattr(operator, setting.name)
    value: float | None = controls.read(
        key, default, lambda text: parse_number(text, key, setting.low, setting.high)
    )
    label, binding = f"{setting.label} ({operator.name})", controls.synced(key, value)
    controls.number_field(
        label, value, setting.low, setting.high, setting.help, binding, optional=default is None
    )
    return value
