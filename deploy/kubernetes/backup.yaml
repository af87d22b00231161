apiVersion: batch/v1
kind: CronJob
metadata:
  name: backup
spec:
  schedule: "0 12 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 3
      activeDeadlineSeconds: 14400
      template:
        metadata:
          labels: { app: hostler, part: backup }
        spec:
          restartPolicy: Never
          # It opens the archive, and so runs on the API's machine.
          affinity:
            podAffinity:
              requiredDuringSchedulingIgnoredDuringExecution:
                - topologyKey: kubernetes.io/hostname
                  labelSelector:
                    matchLabels: { app: hostler, part: api }
          enableServiceLinks: false
          automountServiceAccountToken: false
          shareProcessNamespace: true
          securityContext:
            runAsNonRoot: true
            fsGroup: 10001
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: backup
              image: hostler:0.1.0
              # One file for each day of the week. Kubernetes reads $$ as $.
              command: [sh, -c, "exec hostler backup /var/backups/hostler/$$(date +%a).backup"]
              env:
                - name: VALKEY_PASSWORD
                  valueFrom: { secretKeyRef: { name: hostler, key: valkey-password } }
                - name: HOSTLER_REDIS_URL
                  value: redis://:$(VALKEY_PASSWORD)@valkey:6379/0
                - name: HOSTLER_ARCHIVE
                  value: /var/lib/hostler/archive
              resources:
                requests: { cpu: 100m, memory: 256Mi }
                limits: { memory: 2Gi }
              securityContext:
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: archive, mountPath: /var/lib/hostler }
                - { name: backups, mountPath: /var/backups/hostler }
                - { name: tmp, mountPath: /tmp }
          volumes:
            - { name: archive, persistentVolumeClaim: { claimName: archive } }
            - { name: backups, persistentVolumeClaim: { claimName: backups } }
            - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: backups
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 100Gi }
