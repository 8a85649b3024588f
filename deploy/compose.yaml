# Two replicas behind nginx: docker compose -f deploy/compose.yaml up --build
name: sirdash

x-replica: &replica
  build: ..
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  volumes:
    - ./data:/data:ro

services:
  sirdash-1: *replica
  sirdash-2: *replica
  nginx:
    image: nginx:1.28-alpine
    depends_on:
      sirdash-1: { condition: service_healthy }
      sirdash-2: { condition: service_healthy }
    ports:
      - "127.0.0.1:8080:8080" # there is no login: let only the organisation's proxy reach this
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
    restart: unless-stopped
