# No probes: workers take no traffic, and each pod's pool replaces those that die or hang.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: repair
spec:
  selector:
    matchLabels: { app: hostler, part: repair }
  template:
    metadata:
      labels: { app: hostler, part: repair }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: repair
          image: hostler:0.1.0
          args: [worker, --workers, "2", --improvers, "0"]
          env:
            - name: VALKEY_PASSWORD
              valueFrom: { secretKeyRef: { name: hostler, key: valkey-password } }
            - name: HOSTLER_REDIS_URL
              value: redis://:$(VALKEY_PASSWORD)@valkey:6379/0
          resources:
            requests: { cpu: "2", memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: improve
spec:
  selector:
    matchLabels: { app: hostler, part: improve }
  template:
    metadata:
      labels: { app: hostler, part: improve }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: improve
          image: hostler:0.1.0
          args: [worker, --workers, "0", --improvers, "1"]
          env:
            - name: VALKEY_PASSWORD
              valueFrom: { secretKeyRef: { name: hostler, key: valkey-password } }
            - name: HOSTLER_REDIS_URL
              value: redis://:$(VALKEY_PASSWORD)@valkey:6379/0
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
