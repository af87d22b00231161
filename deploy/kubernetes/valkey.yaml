apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: valkey
spec:
  serviceName: valkey
  replicas: 1
  selector:
    matchLabels: { app: hostler, part: valkey }
  template:
    metadata:
      labels: { app: hostler, part: valkey }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: valkey
          image: valkey/valkey:9
          command:
            - valkey-server
            - --requirepass
            - $(REDISCLI_AUTH)
            - --dir
            - /data
            - --appendonly
            - "yes"
            - --appendfsync
            - always
            - --save
            - ""
            - --maxmemory
            - 1gb
            - --maxmemory-policy
            - noeviction
          env:
            - name: REDISCLI_AUTH
              valueFrom: { secretKeyRef: { name: hostler, key: valkey-password } }
          ports:
            - { name: valkey, containerPort: 6379 }
          # It listens while it reads its log, but answers a ping only afterwards.
          readinessProbe:
            exec: { command: [sh, -c, "valkey-cli ping | grep -q PONG"] }
            periodSeconds: 2
            timeoutSeconds: 5
          livenessProbe:
            tcpSocket: { port: valkey }
            failureThreshold: 6
          # Twice maxmemory and a little, for the fork that rewrites the log.
          resources:
            requests: { cpu: 500m, memory: 2304Mi }
            limits: { memory: 2304Mi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: store, mountPath: /data }
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 10Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: valkey
spec:
  selector: { app: hostler, part: valkey }
  ports:
    - { name: valkey, port: 6379, targetPort: valkey }
