"""Apart from the package's face, which lies above every module that needs it."""

__version__ = "0.1.0"
