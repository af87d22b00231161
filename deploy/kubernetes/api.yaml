apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
spec:
  # The archive is an SQLite file in WAL mode, which processes can share only on one machine.
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: hostler, part: api }
  template:
    metadata:
      labels: { app: hostler, part: api }
    spec:
      # Otherwise a Service named hostler would set HOSTLER_PORT, to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # The sandbox then reaps the jobs of a worker that was killed.
      shareProcessNamespace: true
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: api
          image: hostler:0.1.0
          args: [serve, --workers, "0"]
          env:
            - name: VALKEY_PASSWORD
              valueFrom: { secretKeyRef: { name: hostler, key: valkey-password } }
            - name: HOSTLER_REDIS_URL
              value: redis://:$(VALKEY_PASSWORD)@valkey:6379/0
            - name: HOSTLER_ARCHIVE
              value: /var/lib/hostler/archive
            - name: HOSTLER_OPERATOR_KEY
              valueFrom: { secretKeyRef: { name: hostler, key: operator-key } }
          ports:
            - { name: http, containerPort: 8000 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          # Not /readyz. With no worker, events must still be stored and plans read. With no store, this pod's
          # 503 and Retry-After serve a client better than a refused connection.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: archive, mountPath: /var/lib/hostler }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: archive, persistentVolumeClaim: { claimName: archive } }
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: archive
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 20Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: hostler
spec:
  selector: { app: hostler, part: api }
  ports:
    - { name: http, port: 8000, targetPort: http }
