using System.Reflection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.AspNetCore.Tests.Support;

/// <summary>An application on Kestrel, at a free port of this machine.</summary>
public sealed class Site(WebApplication app) : IAsyncDisposable
{
    public HttpClient Client { get; } = new() { BaseAddress = new(app.Urls.Single()) };

    public IServiceProvider Services => app.Services;

    public static async Task<Site> StartAsync(
        Action<IServiceCollection> register, Action<WebApplication> map, string environment = "Development")
    {
        // Not the empty builder, which has no developer exception page.
        var builder = WebApplication.CreateSlimBuilder(
            new WebApplicationOptions { EnvironmentName = environment, Args = ["--hostBuilder:reloadConfigOnChange=false"] });
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        register(builder.Services.AddRouting());
        var app = builder.Build();
        try
        {
            map(app);
            await app.StartAsync();
            return new(app);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    /// <summary>Adds these controllers and no others, as the assembly has wrong ones on purpose.</summary>
    public static void AddControllers(IServiceCollection services, params Type[] controllers) =>
        services.AddControllers().ConfigureApplicationPartManager(manager =>
        {
            manager.ApplicationParts.Clear();
            manager.ApplicationParts.Add(new Part(controllers));
        });

    public Task<Reply> GetAsync(string url) => Reply.ToAsync(Client, "GET", url);

    public Task<Reply> PostAsync(string url, object body) => Reply.ToAsync(Client, "POST", url, body);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
    }

    private sealed class Part(Type[] types) : ApplicationPart, IApplicationPartTypeProvider
    {
        public override string Name => "Tests";

        public IEnumerable<TypeInfo> Types => types.Select(type => type.GetTypeInfo());
    }
}
