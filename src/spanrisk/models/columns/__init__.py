"""The reinforced-concrete column of a described bridge. docs/validation.md compares it with laboratory tests."""

from spanrisk.models.columns.drawing import Column
from spanrisk.models.columns.limits import SOURCES, Bending
from spanrisk.models.columns.model import ColumnModel, column_model

__all__ = ["SOURCES", "Bending", "Column", "ColumnModel", "column_model"]
