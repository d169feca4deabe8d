using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.Serializers;
using MongoRepositories.Testing;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>An application's serializer is used although it asks the driver for another while it is made.</summary>
public sealed class SerializerLookupTests
{
    [Test]
    public void On_a_class() => Assert.That(Stored(new Bill(new Money(5))), Is.EqualTo("""{ "price" : { "Cents" : 500 } }"""));

    [Test]
    public void On_a_member() => Assert.That(Stored(new Tip { Size = 2 }), Is.EqualTo("""{ "size" : { "Cents" : 200 } }"""));

    [Test]
    public void For_a_generic_definition()
    {
        BsonSerializer.RegisterGenericSerializerDefinition(typeof(Box<>), typeof(BoxSerializer<>));

        Assert.That(Stored(new Crate(new Box<Label>(new Label { Text = "a" }))), Is.EqualTo("""{ "box" : { "Text" : "a" } }"""));
    }

    private static string Stored<T>(T value) =>
        value.ToBsonDocument(new MongoRepositoryFactory(NoServer.Database).Template.GetSerializer<T>()).ToJson();

    public sealed record Bill(Money Price);

    public sealed record Crate(Box<Label> Box);

    public sealed record Box<T>(T Content);

    [BsonSerializer(typeof(MoneySerializer))]
    public sealed record Money(decimal Amount);

    public sealed class Tip
    {
        [BsonSerializer(typeof(AmountSerializer))]
        public decimal Size { get; set; }
    }

    public sealed class Label
    {
        public string Text { get; set; }
    }

    public sealed class InCents<TOwner>
    {
        public int Cents { get; set; }
    }

    public sealed class MoneySerializer : SerializerBase<Money>
    {
        private readonly IBsonSerializer<InCents<Money>> _cents = BsonSerializer.LookupSerializer<InCents<Money>>();

        public override void Serialize(BsonSerializationContext context, BsonSerializationArgs args, Money value) =>
            _cents.Serialize(context, new InCents<Money> { Cents = (int)(value.Amount * 100) });
    }

    public sealed class AmountSerializer : SerializerBase<decimal>
    {
        private readonly IBsonSerializer<InCents<Tip>> _cents = BsonSerializer.LookupSerializer<InCents<Tip>>();

        public override void Serialize(BsonSerializationContext context, BsonSerializationArgs args, decimal value) =>
            _cents.Serialize(context, new InCents<Tip> { Cents = (int)(value * 100) });
    }

    public sealed class BoxSerializer<T> : SerializerBase<Box<T>>
    {
        private readonly IBsonSerializer<T> _content = BsonSerializer.LookupSerializer<T>();

        public override void Serialize(BsonSerializationContext context, BsonSerializationArgs args, Box<T> value) =>
            _content.Serialize(context, value.Content);
    }
}
