apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: repair
spec:
  scaleTargetRef: { name: repair }
  # Never 0: the workers' pools also queue the fleets whose time has come, or whose job was lost.
  minReplicaCount: 1
  # A fleet is repaired by one worker at a time, so more workers than fleets gain nothing.
  maxReplicaCount: 10
  triggers:
    - type: redis
      metadata:
        address: valkey.hostler.svc:6379
        # A fleet waits in it at most once, however many events it has.
        listName: rq:queue:hostler-repair
        listLength: "4"
      authenticationRef: { name: valkey }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: improve
spec:
  scaleTargetRef: { name: improve }
  minReplicaCount: 1
  maxReplicaCount: 4
  triggers:
    - type: redis
      metadata:
        address: valkey.hostler.svc:6379
        listName: rq:queue:hostler-improve
        listLength: "10"
      authenticationRef: { name: valkey }
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: valkey
spec:
  secretTargetRef:
    - { parameter: password, name: hostler, key: valkey-password }
