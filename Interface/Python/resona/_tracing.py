"""Finds the formula of a rational function by calling it with a symbol in place of a number."""

from __future__ import annotations

import cmath
import numbers
import operator
import types
from typing import Any, Callable, NoReturn, Optional, Sequence

import numpy as np

# An operation, the numbers of two earlier steps, and a constant. The last step of a formula is its value.
Step = tuple[int, int, int, complex]

# As RationalFormula::Op has them.
CONSTANT, VARIABLE, ADD, SUBTRACT, MULTIPLY, DIVIDE = range(6)

_ARITHMETIC = {ADD: operator.add, SUBTRACT: operator.sub, MULTIPLY: operator.mul, DIVIDE: operator.truediv}

# An iteration that runs this long on a symbol has no formula worth the name.
_MOST_STEPS = 100_000


class _Tape:
    """The steps so far. It is `spoilt` by anything but arithmetic, even if the function catches the exception."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.spoilt = False

    def add(self, op: int, left: int = 0, right: int = 0, constant: complex = 0j) -> _Symbol:
        if len(self.steps) >= _MOST_STEPS:
            self.spoil()
        self.steps.append((op, left, right, constant))
        return _Symbol(self, len(self.steps) - 1)

    def spoil(self) -> NoReturn:
        self.spoilt = True
        raise TypeError("this is a symbol for the eigenvalue, which takes only + - * / and whole powers")

    def symbol_for(self, value: object) -> _Symbol:
        if isinstance(value, (np.ndarray, np.generic)) and value.size == 1:
            value = value.item()
        if isinstance(value, _Symbol) and value._tape is self:
            return value
        if isinstance(value, numbers.Complex) and cmath.isfinite(complex(value)):
            return self.add(CONSTANT, constant=complex(value))
        self.spoil()


def _operation(op: int, reflected: bool = False) -> Callable[[_Symbol, object], Any]:
    def method(self: _Symbol, other: object) -> Any:
        if isinstance(other, np.ndarray) and other.ndim > 0:
            return np.frompyfunc(lambda entry: method(self, entry), 1, 1)(other)
        operands = (self._step, self._tape.symbol_for(other)._step)
        return self._tape.add(op, operands[reflected], operands[not reflected])

    return method


def _refuse(self: _Symbol, *arguments: object) -> Any:
    self._tape.spoil()


class _Symbol:
    """A rational function of the eigenvalue. It has no value, so no branch can depend on one.

    NumPy holds it in arrays of objects, whose ufuncs call these operators.
    """

    __slots__ = ("_tape", "_step")

    def __init__(self, tape: _Tape, step: int) -> None:
        self._tape = tape
        self._step = step

    __add__, __radd__ = _operation(ADD), _operation(ADD, True)
    __sub__, __rsub__ = _operation(SUBTRACT), _operation(SUBTRACT, True)
    __mul__, __rmul__ = _operation(MULTIPLY), _operation(MULTIPLY, True)
    __truediv__, __rtruediv__ = _operation(DIVIDE), _operation(DIVIDE, True)
    __bool__ = __complex__ = __float__ = __int__ = __abs__ = __round__ = __hash__ = __rpow__ = _refuse
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        self._tape.spoil()

    def __pos__(self) -> _Symbol:
        return self

    def __neg__(self) -> Any:
        return self * -1

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, np.ndarray) and exponent.ndim > 0:
            return np.frompyfunc(self.__pow__, 1, 1)(exponent)
        power = complex(exponent)
        if power.imag != 0 or not power.real.is_integer():
            self._tape.spoil()
        result = self._tape.symbol_for(1)
        for digit in f"{abs(int(power.real)):b}":
            result = result * result * self if digit == "1" else result * result
        return result if power.real >= 0 else 1 / result


def _needed_steps(steps: Sequence[Step], last: int) -> list[Step]:
    needed = {last}
    for number in range(last, -1, -1):
        if number in needed and steps[number][0] in _ARITHMETIC:
            needed.update(steps[number][1:3])
    places = {number: place for place, number in enumerate(sorted(needed))}
    return [(op, places.get(left, 0), places.get(right, 0), constant)
            for op, left, right, constant in (steps[number] for number in places)]


def _record(function: Callable[[Any], Any]) -> Optional[list[Step]]:
    tape = _Tape()
    try:
        result = tape.symbol_for(function(tape.add(VARIABLE)))
    except Exception:  # A fault of the function's own comes again when it is given a number.
        return None
    return None if tape.spoilt else _needed_steps(tape.steps, result._step)


def _keep_symbol(*arguments: Any) -> Any:
    return arguments[0] if len(arguments) == 1 and isinstance(arguments[0], _Symbol) else complex(*arguments)


def _without_casts(function: Callable[[Any], Any]) -> Optional[Callable[[Any], Any]]:
    """A copy of a function that calls `complex`, in which that leaves a symbol as it is, as it does a number."""
    if not isinstance(function, types.FunctionType) or "complex" not in function.__code__.co_names:
        return None
    copy = types.FunctionType(function.__code__, {"complex": _keep_symbol, **function.__globals__}, None,
                              function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _value_and_error(steps: Sequence[Step], z: complex) -> tuple[complex, float]:
    """The value of a formula, and a bound on its rounding in units of the machine's precision."""
    values: list[tuple[complex, float]] = []
    for op, left, right, constant in steps:
        if op not in _ARITHMETIC:
            values.append((z if op == VARIABLE else constant, 0.0))
            continue
        (a, in_a), (b, in_b) = values[left], values[right]
        value = _ARITHMETIC[op](a, b)
        if op == MULTIPLY:
            inherited = in_a * abs(b) + in_b * abs(a)
        elif op == DIVIDE:
            inherited = (in_a + in_b * abs(value)) / abs(b)
        else:
            inherited = in_a + in_b
        values.append((value, inherited + abs(value)))
    return values[-1]


def _agrees(steps: Sequence[Step], values: Callable[[complex], complex], points: Sequence[complex]) -> bool:
    compared = 0
    for z in points:
        stated = values(z)
        try:
            value, error = _value_and_error(steps, z)
            difference = abs(stated - value)
        except ArithmeticError:
            continue
        if cmath.isfinite(error):
            compared += 1
            if not difference <= 1e-14 * error + 1e-15 * abs(value):
                return False
    return compared > 0


def formula_of(function: Callable[[Any], Any], values: Callable[[complex], complex],
               points: Sequence[complex]) -> Optional[list[Step]]:
    """The formula of `function`, if all that it does with its argument is arithmetic.

    A function can still tell a symbol from a number by its type, so the formula must also give its `values` at the
    `points`.
    """
    steps = _record(function)
    if steps is None and (copy := _without_casts(function)) is not None:
        steps = _record(copy)
    return steps if steps is not None and _agrees(steps, values, points) else None
