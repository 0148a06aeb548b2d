"""Holds a logic analyser's capture against the datasheet, by playing it into the chip's model."""
