# Copy to .github/workflows/lint.yml, and run:
#   npm install --save-dev @microsoft/eslint-formatter-sarif
name: Lint

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read
  # The SARIF upload needs these two.
  actions: read
  security-events: write

jobs:
  eslint:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - name: Lint
        run: npx eslint --max-warnings 0 --cache
      # ESLint takes one formatter a run. This run reads the results of the first from its cache.
      - name: Write the findings as SARIF
        if: ${{ !cancelled() }}
        run: npx eslint --cache --format @microsoft/eslint-formatter-sarif --output-file eslint.sarif
        env:
          # Leaves out what eslint-suppressions.json accepts.
          SARIF_ESLINT_IGNORE_SUPPRESSED: "true"
      - name: Show the findings on the pull request
        if: ${{ !cancelled() && hashFiles('eslint.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: eslint.sarif
