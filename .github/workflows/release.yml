# Builds an archive and a wheel for each system. For a tag, it gathers them into a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: windows-x86_64, runner: windows-2025, rustflags: -C target-feature=+crt-static }
          - { name: macos-arm64, runner: macos-15 }
    runs-on: ${{ matrix.runner }}
    env:
      ARCHIVE: acetate-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install stable --profile minimal && rustup default stable

      - name: Build the command
        env:
          RUSTFLAGS: ${{ matrix.rustflags }}
        run: cargo build --release --locked
      - name: Pack it
        run: |
          mkdir -p "$ARCHIVE" dist
          cp -r README.md LICENSE-* docs "$ARCHIVE"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/acetate.exe "$ARCHIVE"
            7z a "dist/$ARCHIVE.zip" "$ARCHIVE"
          else
            cp target/release/acetate "$ARCHIVE"
            if [ "$RUNNER_OS" = Linux ]; then cp -r packaging/linux "$ARCHIVE/desktop"; fi
            tar -czf "dist/$ARCHIVE.tar.gz" "$ARCHIVE"
          fi
          "$ARCHIVE/acetate" info builtin:teapot

      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          manylinux: "2_28"
      - name: Try it
        run: |
          python -m pip install dist/*.whl
          python -c "import acetate; assert acetate.Scene.load('builtin:teapot').bounds"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes
