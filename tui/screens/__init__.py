"""The screens of the app: those for any kind of record here, and each trade's in its folder."""
