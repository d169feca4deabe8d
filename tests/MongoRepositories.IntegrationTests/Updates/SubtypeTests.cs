using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Updates;

public class SubtypeTests : DatabaseTest
{
    private IMongoTemplate _template;

    [SetUp]
    public void CreateTemplate() => _template = new MongoRepositoryFactory(Database).Template;

    [Test]
    public void An_update_of_a_base_whose_subtypes_have_different_versions_is_refused_rather_than_raising_none()
    {
        var car = _template.Save(new Car(1, "red"));

        Assert.That(
            () => _template.UpdateMulti("{}", Builders<Vehicle>.Update.Set(vehicle => vehicle.Colour, "blue")),
            Throws.InvalidOperationException.With.Message.Contains("Car.Version").And.Message.Contains("Van.Revision"));

        _template.UpdateMulti("{}", Builders<Car>.Update.Set(one => one.Colour, "blue"));
        Assert.Throws<OptimisticLockingException>(() => _template.Save(car));
    }

    [Test]
    public void An_update_of_a_base_does_not_raise_a_member_that_only_has_the_name_of_another_subtypes_version()
    {
        _template.Save(new Driver(1, "printer", Version: 7));

        Assert.That(
            () => _template.UpdateMulti("{}", Builders<Download>.Update.Set(download => download.Name, "scanner")),
            Throws.InvalidOperationException.With.Message.Contains("Driver.Version"));
        Assert.That(_template.FindById<Driver>(1).Version, Is.EqualTo(7));
    }

    [Test]
    public void An_upsert_of_an_abstract_class_must_say_which_class_it_inserts()
    {
        var (square, update) = (Builders<Shape>.Filter.Eq(shape => shape.Id, 1), Builders<Shape>.Update.Set(shape => shape.Size, 2));
        var stages = Builders<Shape>.Update.Pipeline(new[] { BsonDocument.Parse("{ $set: { size: 2 } }") });

        Assert.That(() => _template.Upsert(square, update), Throws.ArgumentException.With.Message.Contains("abstract"));
        Assert.That(() => _template.FindAndModify(square, stages, new() { Upsert = true }), Throws.ArgumentException);
        _template.Upsert(square, update.SetOnInsert("_class", "Square"));
        _template.Upsert("{ _id: 2 }", Builders<Square>.Update.Set(shape => shape.Size, 3));

        Assert.That(_template.Find<Shape>("{}"), Is.EquivalentTo([new Square(1, 2), new Square(2, 3)]));
    }

    [Document("vehicles")]
    public record Vehicle(int Id, string Colour);

    public record Car(int Id, string Colour, [Version] int Version = 0) : Vehicle(Id, Colour);

    public record Van(int Id, string Colour, [Version] long Revision = 0) : Vehicle(Id, Colour);

    [Document("downloads")]
    public record Download(int Id, string Name);

    public record Manual(int Id, string Name, [Version] int Version = 0) : Download(Id, Name);

    public record Driver(int Id, string Name, int Version) : Download(Id, Name);

    [Document("shapes")]
    public abstract record Shape(int Id, int Size);

    public record Square(int Id, int Size) : Shape(Id, Size);
}
