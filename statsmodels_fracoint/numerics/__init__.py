"""Array routines. Time is the last axis, and any leading axes are a batch."""
