# EOS5_data for YREC, ESTER and OPAL's own reader: X = 0 to 0.8 at one Z.
# The format brings its own grid, X values, units and energy zero. See docs/formats/opal.md.
model: stellar
Z: 0.02                 # with Z: 0 the file also holds X = 1, for the reader of EOS5_data_H-He
metals: opal

output:
  - {path: tables/EOS5_data.gz, format: opal-merged}
