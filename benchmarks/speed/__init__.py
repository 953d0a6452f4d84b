"""The speed and memory that xqtype promises, each as a ratio to a peer in the same run."""
