"""Define the keys of `fieldlife.toml`, and load it."""

from pipeline.config.load import load_config
from pipeline.config.schema import Config

__all__ = ["Config", "load_config"]
