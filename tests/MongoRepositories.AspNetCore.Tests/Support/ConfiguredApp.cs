using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;

namespace MongoRepositories.AspNetCore.Tests.Support;

/// <summary>A program that takes its database from configuration, and has none of its own.</summary>
public sealed class ConfiguredApp
{
    public static void Main(string[] args)
    {
        var builder = WebApplication.CreateBuilder(args);

        // What a developer has in appsettings.json or in user secrets.
        builder.Configuration.AddInMemoryCollection(builder.Configuration.GetSection("Developer").AsEnumerable(makePathsRelative: true));
        builder.Configuration.AddCommandLine(args);
        builder.Services.AddMongoRepositories(mongo => mongo.UseConfiguration(builder.Configuration).AddRepository<INotes>());

        var app = builder.Build();
        app.MapPost("/notes/{text}", (string text, INotes notes) => notes.SaveAsync(new(1, text)));

        // Run would dispose a host that fails to start, in a race with the factory, which may then report only that.
        app.Start();
        app.WaitForShutdown();
    }

    public record Note(int Id, [Indexed] string Text);

    public interface INotes : IMongoRepository<Note, int>;
}
