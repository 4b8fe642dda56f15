name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    # scripts/test installs Debian's packages. Ubuntu has Chromium only as a snap.
    container:
      image: python:3.11-bookworm
      options: --init --shm-size 1g
    timeout-minutes: 45
    env:
      VOICEAPP_CACHE: /var/cache/voiceapp
    steps:
      - uses: actions/checkout@v5
      - name: Keep the models between runs
        uses: actions/cache@v4
        with:
          path: ${{ env.VOICEAPP_CACHE }}/models
          key: models-${{ hashFiles('models/manifest.toml', 'voiceapp/models/*.py', 'voiceapp/asr/whisper/export.py') }}
      - run: .ci/run
