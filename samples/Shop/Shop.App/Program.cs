using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using MongoRepositories.Testing;
using Shop.App;

Console.WriteLine("Starting a server. The first run may have to download one.");
await using var server = await MongoTestServer.StartAsync();
Console.WriteLine($"Server: {server.Description}");

var builder = Host.CreateApplicationBuilder(args);
builder.Logging.SetMinimumLevel(LogLevel.Warning);
// A real application has this in appsettings.json or in an environment variable.
builder.Configuration["ConnectionStrings:MongoDB"] = server.NewDatabase();
builder.Services.AddShop(builder.Configuration, Console.Out);

// Starting the host runs the migrations and creates the indexes.
using var host = builder.Build();
await host.StartAsync();
await host.Services.GetRequiredService<Story>().RunAsync();
await host.StopAsync();
