Creator "igraph version 1.0.0 Fri Dec 25 17:00:00 2026"
Version 1
graph
[
  directed 1
  node
  [
    id 0
    name "A"
    size 1
  ]
  node
  [
    id 1
    name "B &amp; &quot;b&quot;"
  ]
  node
  [
    id 2
    name "Cé"
    size -Inf
  ]
  node
  [
    id 3
    name "lone"
    size 2
  ]
  edge
  [
    source 0
    target 1
    weight 1e-05
  ]
  edge
  [
    source 1
    target 2
    weight 0.9
  ]
  edge
  [
    source 0
    target 2
    weight Inf
  ]
  edge
  [
    source 2
    target 0
    weight 2e+20
  ]
]
