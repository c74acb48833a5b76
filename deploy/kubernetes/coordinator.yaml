apiVersion: v1
kind: Service
metadata:
  name: plumb
spec:
  selector:
    app.kubernetes.io/name: plumb-coordinator
  # The coordinator is known by this name, so it must resolve before the pod is ready.
  publishNotReadyAddresses: true
  clusterIP: None
  ports:
    - { name: https, port: 7400 }
    - { name: cluster, port: 7401 }
    - { name: bulk, port: 7403 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: plumb-coordinator
spec:
  serviceName: plumb
  # There is one coordinator. Its state is on the volume, and nodes rejoin when it is back.
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: plumb-coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: plumb-coordinator
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 1654, fsGroup: 1654 }
      containers:
        - name: coordinator
          image: plumb
          args: [coordinator, --http, "0.0.0.0:7400", --listen, "0.0.0.0:7401", --bulk-port, "7403", --advertise, plumb, --tls, /etc/plumb/certs, --state-dir, /var/lib/plumb]
          env:
            - name: PLUMB_TOKEN
              valueFrom:
                secretKeyRef: { name: plumb-token, key: token }
          ports:
            - { name: https, containerPort: 7400 }
            - { name: cluster, containerPort: 7401 }
            - { name: bulk, containerPort: 7403 }
          startupProbe:
            httpGet: { path: /healthz, port: https, scheme: HTTPS }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /healthz, port: https, scheme: HTTPS }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: https, scheme: HTTPS }
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: state, mountPath: /var/lib/plumb }
            - { name: certs, mountPath: /etc/plumb/certs, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: certs, secret: { secretName: plumb-tls, defaultMode: 0440 } }
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 200Gi }
