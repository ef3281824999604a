# The 15 files of Phantom's tabulated equation of state (ieos = 10).
# The format brings its own grid, compositions, units and energy zero. See docs/formats/phantom.md.
model: stellar
metals: opal
radiation: true

output:
  - {path: tables/phantom, format: phantom}           # a folder
