# The 16 eosDT files that MESA reads (720 MB).
# The format brings its own grid, compositions, units and energy zero. See docs/formats/mesa.md.
model: stellar
metals: opal            # as in MESA's own eosDT tables; gs98 is the solar mixture, and takes longer
radiation: true

output:
  - {path: tables/eosDT_data, format: mesa}           # a folder
