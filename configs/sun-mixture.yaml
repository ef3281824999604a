# Solar matter: hydrogen, helium and metals, at the hydrogen fractions found from the core to the envelope.
model: stellar
X: [0.3, 0.5, 0.7, 0.75]    # a list becomes an axis of the table
Z: 0.02
metals: gs98                # or opal, agss09, or shares of Z such as {C: 0.3, O: 0.7}
radiation: true

grid:
  density: {min: 1e-10, max: 200, points: 150}        # g/cm3, log-spaced
  temperature: {min: 3000, max: 2e7, points: 150}     # K

output:
  - tables/sun-mixture.h5
