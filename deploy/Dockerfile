# From the repository's root: docker build -f deploy/Dockerfile -t plumb .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /opt/plumb

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /opt/plumb /opt/plumb
RUN ln -s /opt/plumb/plumb /usr/local/bin/plumb && install -d -o "$APP_UID" /var/lib/plumb
USER $APP_UID
VOLUME /var/lib/plumb
EXPOSE 7400 7401 7402 7403 7404
ENTRYPOINT ["plumb"]
CMD ["--help"]
