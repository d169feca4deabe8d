name: MongoDB

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    name: Build, format, test and pack
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: mamba-org/setup-micromamba@v2
      - run: bash .ci/run

  versions:
    name: MongoDB ${{ matrix.version }}
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        version: ["5.0", "7.0", "8.0", "8.3"]
    env:
      MONGODB_VERSION: ${{ matrix.version }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: mamba-org/setup-micromamba@v2
      - name: The suite
        run: dotnet test
      - name: Three members and two shards
        run: dotnet test tests/MongoRepositories.IntegrationTests --filter "TestCategory=ThreeMembers|TestCategory=TwoShards"
