"""`fieldlife.toml`: its keys, and how it is loaded."""

from pipeline.config.load import load_config
from pipeline.config.schema import Config

__all__ = ["Config", "load_config"]
