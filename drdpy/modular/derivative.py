"""The former home of `series.expansions`."""

from drdpy.arithmetic.classes import NarrowClassGroup
from drdpy.series.expansions import expansions

__all__ = ["expansions", "extend_to_all_classes", "independent_classes"]
extend_to_all_classes = NarrowClassGroup.spread


def independent_classes(group: NarrowClassGroup) -> list[int]:
    return group.independent
