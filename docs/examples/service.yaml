name: shop
port: 8080
restart: alwys
