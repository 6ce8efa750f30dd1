"""Takes: journalled as they are played, and made into layers afterwards."""
