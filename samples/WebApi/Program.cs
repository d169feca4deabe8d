using MongoRepositories;
using MongoRepositories.Testing;
using Scalar.AspNetCore;
using WebApi;

var builder = WebApplication.CreateBuilder(args);

// An application has its connection string in its configuration. Without one, this sample uses a throwaway database.
using var server = string.IsNullOrEmpty(builder.Configuration.GetConnectionString("MongoDB")) ? MongoTestServer.Start() : null;
if (server is not null)
{
    Console.WriteLine($"Server: {server.Description}");
    builder.Configuration["ConnectionStrings:MongoDB"] = server.NewDatabase();
}

builder.Services.AddMongoRepositories(mongo => mongo
    .UseConfiguration(builder.Configuration)
    .UseSafeDefaults()
    .UseValidation()
    .AddRepository<IPersonRepository>());

builder.Services.AddMongoRepositoriesWeb(web => web.Allow<Person>(allow => allow
    .Sort(person => person.Firstname)
    .Sort(person => person.Lastname)
    .Sort(person => person.Age)
    .Filter(person => person.Firstname, FilterMatch.ContainsIgnoreCase)
    .Filter(person => person.Lastname, FilterMatch.EqualIgnoreCase)
    .Filter(person => person.Age)
    .Filter(person => person.Age, FilterMatch.GreaterThanOrEqual, name: "minAge")
    .Filter(person => person.Age, FilterMatch.LessThanOrEqual, name: "maxAge")
    .Filter(person => person.Skills)));

builder.Services.AddMongoRepositoriesWeb(web => web.Allow<Person>(allow => allow
    .Patch(person => person.Age)
    .Patch(person => person.Email)
    .Patch(person => person.Lastname)));

builder.Services.AddHealthChecks().AddMongoRepositories();
builder.Services.AddOpenApi();
builder.Services.AddValidation();

// So that a body that is no JSON, or an unknown route, gets problem details too, in every environment.
builder.Services.AddProblemDetails().AddExceptionHandler<UnreadableBody>();
builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);

await using var app = builder.Build();
app.UseExceptionHandler().UseStatusCodePages();
app.MapPeople();
app.MapHealthChecks("/health");
app.MapOpenApi();

// The page's script is in the package. Its fonts, telemetry, assistant and hosted client would need other hosts.
app.MapScalarApiReference(scalar => scalar
    .DisableDefaultFonts().DisableTelemetry().DisableAgent().DisableMcp().HideDeveloperTools().HideClientButton());
app.MapGet("/", () => TypedResults.LocalRedirect("~/scalar/")).ExcludeFromDescription();

await Seed.IfEmptyAsync(app.Services.GetRequiredService<IPersonRepository>());
await app.RunAsync();
