# yaml-language-server: $schema=../service.schema.json
name: shop
port: 8080
restart: always
