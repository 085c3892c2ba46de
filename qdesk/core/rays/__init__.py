"""Travel times, t* and ray paths through a gridded velocity model."""
