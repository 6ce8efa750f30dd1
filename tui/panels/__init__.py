"""What stands round the score: readouts, the mixer and the monitor."""
