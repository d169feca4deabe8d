name: MongoDB

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  suite:
    name: MongoDB ${{ matrix.version }}
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        # The oldest supported version and the newest. The shell changed its name between them.
        include:
          - { version: "4.4", client: mongo }
          - { version: latest, client: mongosh }
    env:
      MONGODB_URI: mongodb://127.0.0.1:27017/?replicaSet=rs0
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Start a one-node replica set
        env:
          VERSION: ${{ matrix.version }}
          CLIENT: ${{ matrix.client }}
        run: |
          docker run --detach --name mongodb --publish 127.0.0.1:27017:27017 --ulimit nofile=64000:64000 \
            "mongo:$VERSION" --replSet rs0 --bind_ip_all
          until_true() {
            for _ in $(seq 60); do
              docker exec mongodb "$CLIENT" --quiet --eval "quit(($1) ? 0 : 1)" && return
              sleep 1
            done
            docker logs mongodb
            return 1
          }
          until_true 'db.adminCommand({ ping: 1 }).ok'
          until_true 'rs.initiate({ _id: "rs0", members: [{ _id: 0, host: "127.0.0.1:27017" }] }).ok'
          until_true 'db.adminCommand({ isMaster: 1 }).ismaster'
      - run: bash .ci/run
