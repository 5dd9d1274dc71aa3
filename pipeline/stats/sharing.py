"""Do the work that several estimators or tables need only once."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

_Subject = TypeVar("_Subject")
_Rest = ParamSpec("_Rest")
_Result = TypeVar("_Result")


def once_each(
    work: Callable[Concatenate[_Subject, _Rest], _Result],
) -> Callable[Concatenate[_Subject, _Rest], _Result]:
    """Cache a function's result for as long as its first argument lives.

    That argument must settle the others, and the result must not refer to it.
    """
    results: WeakKeyDictionary[_Subject, _Result] = WeakKeyDictionary()

    @wraps(work)
    def remembered(subject: _Subject, /, *args: _Rest.args, **kwargs: _Rest.kwargs) -> _Result:
        if subject not in results:
            results[subject] = work(subject, *args, **kwargs)
        return results[subject]

    return remembered
