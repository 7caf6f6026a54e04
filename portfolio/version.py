"""Apart from the package's face, which lies above every module that needs it."""

__version__ = "0.2.0.dev0"
