using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class WarningsExamples : DatabaseTest
{
    [Test]
    public void A_marked_field_passes_Strict_and_is_stored()
    {
        var (services, connectionString) = (new ServiceCollection(), ConnectionString);
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .AddRepository<IBasketRepository>()
            .Strict());
        using var provider = services.BuildServiceProvider();
        var (baskets, basket) = (provider.GetRequiredService<IBasketRepository>(), new Basket { Id = 1 });

        basket.Add("milk");
        baskets.Save(basket);

        Assert.That(baskets.FindById(1).Items, Is.EqualTo(new[] { "milk" }));
    }

    [Test]
    public void An_accepted_warning_passes_Strict() => Assert.That(
        new MongoRepositoryFactory(Database, mongo => mongo.Strict()).Template.GetCollectionName<Upload>(), Is.EqualTo("upload"));

    [Test]
    public void Data_annotations_map_a_class()
    {
        var template = new MongoRepositoryFactory(Database, mongo => mongo.UseDataAnnotations()).Template;

        template.Save(new User { Login = "ada", Name = "Ada", Password = "secret" });

        Assert.That(
            Database.GetCollection<BsonDocument>("users").Find("{}").Single(),
            Is.EqualTo(BsonDocument.Parse("{ _id: 'ada', nm: 'Ada', rowVersion: 1 }")));
    }

    public interface IBasketRepository : IMongoRepository<Basket, int>;

    public class Basket
    {
        [Field("items")]
        private readonly List<string> _basketItems = [];

        public int Id { get; set; }
        public IReadOnlyList<string> Items => _basketItems;

        public void Add(string item) => _basketItems.Add(item);
    }

    public record Chunk([Indexed(ExpireAfterSeconds = 3600)] DateTime SentAt);

    // The whole upload is to go when its oldest chunk expires.
    public record Upload(string Id, [AcceptWarning(WarningKind.EmbeddedIndex)] List<Chunk> Chunks);

    [Table("users")]
    public class User
    {
        [Key] public string Login { get; set; }
        [Column("nm")] public string Name { get; set; }
        [NotMapped] public string Password { get; set; }
        [Timestamp] public byte[] RowVersion { get; set; }
    }
}
