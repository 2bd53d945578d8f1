#!/usr/bin/env bash
# npm run check:api: fails if the reports in api/ differ from those of the current source.
set -euo pipefail
rm -rf build/api
npm run -s report -- build/api
diff -ru api build/api || {
  echo 'api/ is out of date: run `npm run report`, and review its diff' >&2
  exit 1
}
