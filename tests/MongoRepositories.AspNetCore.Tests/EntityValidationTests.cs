using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;
using RangeAttribute = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace MongoRepositories.AspNetCore.Tests;

/// <summary>Minimal APIs spell names in snake case here, and controllers in kebab case.</summary>
[TestFixture(true), TestFixture(false)]
public class EntityValidationTests(bool hasExceptionHandler)
{
    private Site _site;

    [OneTimeSetUp]
    public async Task Start() => _site = await Site.StartAsync(Register, Map, "Production");

    [OneTimeTearDown]
    public async Task Stop() => await _site.DisposeAsync();

    [TestCase("PATCH", "/minimal", """{"to":"","all_lines":[{"unit_count":0}]}""", "to all_lines[0].unit_count")]
    [TestCase("PATCH", "/mvc", """{"to":null,"all-lines":[{"unit-count":0}]}""", "to all-lines[0].unit-count")]
    [TestCase("PATCH", "/minimal", """{"by_shop":{"North":{"unit_count":0}}}""", "by_shop.North.unit_count")]
    [TestCase("POST", "/minimal", """[{"to":"a"},{"all_lines":[{"unit_count":0}]}]""", "[1].to [1].all_lines[0].unit_count")]
    [TestCase("POST", "/mvc", """{"to":"nobody"}""", "$")]
    public async Task A_failure_is_a_400_with_the_names_that_the_client_uses(string method, string url, string json, string names)
    {
        var (reply, _) = await NotesApp.SendAsync(_site.Client, method, url, json);

        reply.AssertProblem(400);
        Assert.That(reply.Json["errors"].AsObject().Select(error => error.Key), Is.EqualTo(names.Split(' ')));
        Assert.That(reply.Json["errors"].AsObject().Select(error => (string)error.Value[0]), Has.All.StartWith("The "));
    }

    [Test]
    public async Task The_applications_own_validation_exception_is_left_alone() =>
        Assert.That((await _site.GetAsync("/own")).Status, Is.EqualTo(500));

    private static void Register(IServiceCollection services)
    {
        services.AddMongoRepositories(mongo => mongo.UseConnectionString(TestRun.NewDatabase()).UseValidation().AddRepository<IParcels>());
        services.AddMongoRepositoriesWeb(web => web.Allow<Parcel>(allow => allow
            .Patch(parcel => parcel.Recipient).Patch(parcel => parcel.AllLines).Patch(parcel => parcel.ByShop)));
        services.ConfigureHttpJsonOptions(json => json.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower);
        services.Configure<JsonOptions>(json => json.JsonSerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.KebabCaseLower);
        services.AddProblemDetails();
        Site.AddControllers(services, typeof(ParcelsController));
    }

    private void Map(WebApplication app)
    {
        if (hasExceptionHandler)
        {
            app.UseExceptionHandler();
        }

        app.MapControllers();
        app.MapPatch("/minimal", (MergePatch<Parcel> patch, IParcels parcels) => parcels.PatchAsync(1, patch));
        app.MapPost("/minimal", (Parcel[] body, IParcels parcels) => parcels.InsertAllAsync(body));
        app.MapGet("/own", () => new RequiredAttribute().Validate(null, "own"));
    }

    public interface IParcels : IMongoRepository<Parcel, int>;

    public sealed record Line([Range(1, 9)] int UnitCount);

    public sealed class Parcel : IValidatableObject
    {
        public int Id { get; set; }
        [Required, JsonPropertyName("to")] public string? Recipient { get; set; }
        public List<Line> AllLines { get; set; }
        public Dictionary<string, Line> ByShop { get; set; }

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
            Recipient == "nobody" ? [new("The parcel cannot be delivered.")] : [];
    }
}

// Not an [ApiController], which would refuse an invalid body itself.
[Route("mvc")]
public class ParcelsController(EntityValidationTests.IParcels parcels) : ControllerBase
{
    [HttpPatch]
    public Task Edit(MergePatch<EntityValidationTests.Parcel> patch) => parcels.PatchAsync(1, patch);

    [HttpPost]
    public Task Add([FromBody] EntityValidationTests.Parcel body) => parcels.InsertAsync(body);
}
