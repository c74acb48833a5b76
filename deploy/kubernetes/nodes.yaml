apiVersion: apps/v1
kind: Deployment
metadata:
  name: plumb-node
spec:
  replicas: 3
  selector:
    matchLabels:
      app.kubernetes.io/name: plumb-node
  template:
    metadata:
      labels:
        app.kubernetes.io/name: plumb-node
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Time to hand its blocks over.
      terminationGracePeriodSeconds: 40
      securityContext: { runAsNonRoot: true, runAsUser: 1654, fsGroup: 1654 }
      containers:
        - name: node
          image: plumb
          args: [node, --join, "plumb:7401", --listen, "$(POD_IP):7402", --bulk-port, "7404", --tls, /etc/plumb/certs, --state-dir, /var/lib/plumb, --memory, 6GiB, --threads, "4"]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
          ports:
            - { name: cluster, containerPort: 7402 }
            - { name: bulk, containerPort: 7404 }
          readinessProbe:
            tcpSocket: { port: cluster }
            periodSeconds: 30
          # A node closes its port for a moment whenever it rejoins.
          livenessProbe:
            tcpSocket: { port: cluster }
            periodSeconds: 30
            failureThreshold: 6
          resources:
            requests: { cpu: "4", memory: 8Gi }
            limits: { memory: 8Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: blocks, mountPath: /var/lib/plumb }
            - { name: certs, mountPath: /etc/plumb/certs, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        # Its pieces outlast a restart of the container. To outlast the pod, they need a StatefulSet with a claim.
        - { name: blocks, emptyDir: {} }
        - { name: certs, secret: { secretName: plumb-tls, defaultMode: 0440 } }
        - { name: tmp, emptyDir: {} }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: plumb-node
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: plumb-node
