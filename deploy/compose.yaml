# Four members with TLS and tokens. Each makes its own key, in its own volume, and shares only its card.
#
#   docker compose -f deploy/compose.yaml up --build -d
#   docker compose -f deploy/compose.yaml exec member-0 stillframe update x 1 --token-file member-0/read-write.token

x-member: &member
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  # Unlike on-failure, this also starts the members after a reboot.
  restart: unless-stopped
  mem_limit: 4g
  stop_grace_period: 20s
  entrypoint:
    - sh
    - -ec
    - |
      me=member-$$MEMBER
      if [ ! -f cluster.json ]; then
        [ -d $$me ] || stillframe keygen --dir . --member $$MEMBER --bus $$me:7500 --http $$me:7400
        [ -f /cards/$$me.json ] || { cp $$me.card.json /cards/$$me.new && mv /cards/$$me.new /cards/$$me.json; }
        until [ "$$(ls /cards/*.json | wc -l)" -eq 4 ]; do sleep 1; done
        stillframe init --dir . --from /cards/*.json
      fi
      exec stillframe serve --dir . --member $$MEMBER --bus-host 0.0.0.0 --http-host 0.0.0.0

services:
  member-0:
    <<: *member
    environment:
      MEMBER: 0
      STILLFRAME_URL: https://member-0:7400
      STILLFRAME_CACERT: member-0/http.crt
    volumes: [member-0:/var/lib/stillframe, cards:/cards]
    ports: ["127.0.0.1:7400:7400"]
  member-1:
    <<: *member
    environment:
      MEMBER: 1
      STILLFRAME_URL: https://member-1:7400
      STILLFRAME_CACERT: member-1/http.crt
    volumes: [member-1:/var/lib/stillframe, cards:/cards]
    ports: ["127.0.0.1:7401:7400"]
  member-2:
    <<: *member
    environment:
      MEMBER: 2
      STILLFRAME_URL: https://member-2:7400
      STILLFRAME_CACERT: member-2/http.crt
    volumes: [member-2:/var/lib/stillframe, cards:/cards]
    ports: ["127.0.0.1:7402:7400"]
  member-3:
    <<: *member
    environment:
      MEMBER: 3
      STILLFRAME_URL: https://member-3:7400
      STILLFRAME_CACERT: member-3/http.crt
    volumes: [member-3:/var/lib/stillframe, cards:/cards]
    ports: ["127.0.0.1:7403:7400"]

volumes:
  cards:
  member-0:
  member-1:
  member-2:
  member-3:
