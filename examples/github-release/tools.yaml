tools:
  helm: v3.15.0 # used by the deploy job
  kubectl: v1.30.2
