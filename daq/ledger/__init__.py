"""The log of a laboratory's record: its acts, how one is added, and what follows from them."""
