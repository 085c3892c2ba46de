"""What raw gathers need before Q is measured: edits, mutes, gain, statics and station spectra."""
