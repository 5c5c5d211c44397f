owner: acme
repository: site
