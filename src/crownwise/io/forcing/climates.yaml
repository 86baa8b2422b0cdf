# Climates for the synthetic weather generator. Lists run from January to December.

willow_creek:
  # Statistics of the AmeriFlux tower US-WCr, 1999 to 2013 (Bolstad and Desai).
  latitude: 45.8
  temperature: [-9.6, -7.5, -1.4, 5.4, 11.9, 17.1, 19.9, 18.5, 14.0, 7.0, 0.3, -7.6]  # °C
  temperature_spread: [6.4, 5.9, 6.6, 5.6, 5.0, 4.0, 3.3, 3.0, 4.7, 5.4, 5.4, 5.9]  # K, of daily means
  temperature_range: [7.4, 8.2, 9.2, 10.0, 10.3, 9.6, 9.5, 9.2, 9.4, 7.9, 6.6, 6.7]  # K, within a day
  precipitation: [0.60, 0.83, 1.29, 2.41, 2.57, 3.02, 2.98, 2.23, 2.14, 2.53, 1.12, 0.95]  # mm a day
  wet_days: [0.34, 0.38, 0.40, 0.49, 0.49, 0.45, 0.42, 0.37, 0.45, 0.46, 0.38, 0.40]  # share
  clearness: [0.43, 0.50, 0.52, 0.50, 0.49, 0.50, 0.54, 0.53, 0.49, 0.43, 0.39, 0.36]  # of sunlight above the air
  humidity: [0.79, 0.78, 0.74, 0.70, 0.73, 0.80, 0.81, 0.83, 0.84, 0.80, 0.84, 0.86]  # at the mean temperature
  wind: [3.0, 2.9, 2.9, 3.0, 2.8, 2.5, 2.3, 2.3, 2.6, 2.9, 3.0, 2.9]  # m s-1
  yearly_temperature_spread: 0.6  # K, beyond what days add up to
  yearly_precipitation_spread: 0.12  # relative, likewise

# The rest are idealised. They are shaped like the places named, and are no station's statistics.
wet_tropical:  # central Amazonia
  latitude: -2.6
  temperature: [25.6, 25.5, 25.5, 25.6, 25.8, 26.0, 26.1, 26.7, 27.0, 27.0, 26.7, 26.1]
  temperature_spread: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.1, 1.1, 1.1, 1.0]
  temperature_range: [6.5, 6.5, 6.5, 6.5, 6.8, 7.3, 8.0, 8.5, 8.5, 8.3, 7.7, 7.0]
  precipitation: [9.0, 10.0, 10.3, 10.2, 8.0, 4.3, 3.0, 2.4, 3.0, 4.0, 6.0, 7.7]
  wet_days: [0.70, 0.72, 0.72, 0.70, 0.65, 0.45, 0.35, 0.28, 0.30, 0.38, 0.48, 0.60]
  clearness: [0.42, 0.41, 0.41, 0.42, 0.46, 0.52, 0.55, 0.55, 0.52, 0.49, 0.46, 0.43]
  humidity: [0.87, 0.88, 0.88, 0.88, 0.87, 0.84, 0.81, 0.78, 0.78, 0.80, 0.82, 0.85]
  wind: [2.0, 2.0, 2.0, 1.9, 1.9, 2.0, 2.1, 2.1, 2.1, 2.0, 2.0, 2.0]
  yearly_temperature_spread: 0.3
  yearly_precipitation_spread: 0.1

savanna:  # the Zambian plateau
  latitude: -15.4
  temperature: [23.5, 23.5, 23.5, 22.5, 20.0, 17.5, 17.5, 20.5, 24.5, 26.5, 25.0, 23.5]
  temperature_spread: [1.2, 1.2, 1.2, 1.3, 1.6, 1.8, 1.8, 1.9, 1.7, 1.7, 1.8, 1.4]
  temperature_range: [10, 10, 11, 13, 16, 17, 18, 18, 17, 16, 13, 10]
  precipitation: [6.9, 7.0, 4.7, 1.3, 0.15, 0.02, 0.01, 0.02, 0.1, 1.0, 3.4, 6.3]
  wet_days: [0.62, 0.62, 0.48, 0.17, 0.03, 0.005, 0.005, 0.005, 0.03, 0.18, 0.42, 0.60]
  clearness: [0.48, 0.49, 0.54, 0.63, 0.69, 0.71, 0.72, 0.71, 0.67, 0.61, 0.53, 0.48]
  humidity: [0.78, 0.79, 0.76, 0.68, 0.56, 0.50, 0.44, 0.36, 0.31, 0.44, 0.63, 0.76]
  wind: [2.2, 2.1, 2.3, 2.8, 2.9, 3.0, 3.3, 3.6, 3.8, 3.2, 2.5, 2.2]
  yearly_temperature_spread: 0.4
  yearly_precipitation_spread: 0.15

mediterranean:  # Languedoc
  latitude: 43.7
  temperature: [5.8, 6.6, 9.5, 12.0, 16.0, 20.3, 23.0, 22.6, 18.5, 14.5, 9.3, 6.3]
  temperature_spread: [3.2, 3.2, 2.9, 2.7, 2.8, 2.9, 2.3, 2.3, 2.5, 2.9, 3.2, 3.3]
  temperature_range: [6.5, 7.5, 8.8, 9.2, 9.8, 11.0, 12.0, 11.5, 9.8, 7.5, 6.5, 6.2]
  precipitation: [2.6, 2.2, 1.8, 2.8, 2.3, 1.2, 0.7, 1.2, 3.3, 4.6, 3.8, 2.8]
  wet_days: [0.28, 0.25, 0.24, 0.30, 0.28, 0.17, 0.11, 0.15, 0.22, 0.34, 0.32, 0.30]
  clearness: [0.46, 0.51, 0.54, 0.54, 0.56, 0.61, 0.64, 0.61, 0.56, 0.47, 0.44, 0.43]
  humidity: [0.76, 0.70, 0.66, 0.66, 0.66, 0.57, 0.52, 0.56, 0.66, 0.77, 0.77, 0.77]
  wind: [2.7, 2.9, 3.0, 2.9, 2.6, 2.6, 2.7, 2.5, 2.4, 2.4, 2.6, 2.6]
  yearly_temperature_spread: 0.4
  yearly_precipitation_spread: 0.18

boreal:  # southern Finland
  latitude: 61.8
  temperature: [-7.2, -7.7, -3.4, 2.3, 8.9, 13.5, 16.2, 14.2, 9.0, 3.8, -1.3, -5.3]
  temperature_spread: [6.5, 6.2, 4.5, 3.4, 4.0, 3.4, 2.9, 2.8, 3.2, 3.8, 4.5, 6.0]
  temperature_range: [5.0, 6.0, 7.5, 8.5, 10.0, 9.8, 9.3, 8.5, 7.0, 4.8, 4.0, 4.6]
  precipitation: [1.55, 1.25, 1.25, 1.2, 1.5, 2.45, 2.95, 2.7, 2.05, 2.15, 1.95, 1.65]
  wet_days: [0.55, 0.48, 0.42, 0.35, 0.36, 0.42, 0.45, 0.47, 0.47, 0.53, 0.57, 0.57]
  clearness: [0.27, 0.37, 0.44, 0.47, 0.49, 0.48, 0.47, 0.44, 0.38, 0.30, 0.22, 0.21]
  humidity: [0.90, 0.87, 0.79, 0.68, 0.62, 0.66, 0.72, 0.78, 0.84, 0.89, 0.92, 0.92]
  wind: [3.4, 3.3, 3.3, 3.2, 3.2, 3.0, 2.8, 2.8, 3.1, 3.4, 3.5, 3.5]
  yearly_temperature_spread: 0.6
  yearly_precipitation_spread: 0.1
