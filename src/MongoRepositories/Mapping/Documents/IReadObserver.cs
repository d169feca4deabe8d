namespace MongoRepositories.Mapping;

/// <summary>Is shown each object of one class that is read, by whatever route. See <see cref="DocumentModel.Observe"/>.</summary>
internal interface IReadObserver
{
    /// <param name="value">The object, with all its members set. Its references are still stand-ins.</param>
    /// <param name="stored">Stands at the start of its document. The bytes are only lent.</param>
    void OnRead(object value, BsonInput stored);
}
