"""PCM, audio files, resampling and voice activity."""
