"""Records of banded birds: importing them, storing them, and selecting those that count.

1. `formats` parses a file into `arrays.BandRecords`, and `file_summary` describes it for the
   preview.
2. `services` stores it as a `BandFile`. `stored_files` works out which records are in use.
3. `selection` applies the population's banding settings, with the help of `encounters`.
4. `band_data.load_band_data` adds MARK studies and typed tables, for the analysis and the advice.

"The laboratory" is the USGS Bird Banding Laboratory. An encounter is any later report of a banded
bird: a recovery if it is dead, and a recapture if it is alive.
"""
