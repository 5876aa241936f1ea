# Two parts, parallel edges, a self-loop, and labels that are repeated, missing or not ASCII.
graph [
  label "Sample"
  node [ id 0 label "Zürich" Latitude 47.36667 Longitude 8.55 ]
  node [ id 1 label "New York" Latitude 40.71427 Longitude -74.00597 ]
  node [ id 2 label "None" ]
  node [ id 5 label "None" Latitude 947.0 Longitude 8.0 ]
  node [ id 7 ]
  node [ id 8 label "AT&amp;T" ]
  edge [ source 0 target 1 LinkSpeedRaw 155000000.0 ]
  edge [ source 1 target 0 LinkSpeedRaw 40000000000.0 ]
  edge [ source 1 target 2 LinkSpeedRaw 300.0 ]
  edge [ source 2 target 2 ]
  edge [ source 2 target 5 LinkSpeedRaw -1.0 ]
  edge [ source 7 target 8 ]
]
